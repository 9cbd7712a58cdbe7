-- Tells EXPRESS from the other languages that use the extension `.exp`.

local M = {}

local LINES_READ = 200

--- No Expect script or linker export list opens with one of these.
local OPENINGS = { '^%(%*', '^%-%-', '^schema$', '^schema%s', '^entity%s', '^type%s+[%w_]+%s*=' }

---@param line string
---@return string line in lower case, without a byte order mark or outer white space
local function normalise(line)
  return vim.trim((line:gsub('^\239\187\191', ''))):lower()
end

---@param path string
---@param bufnr integer? absent when Neovim asks about a name alone
---@return boolean
function M.is_express(path, bufnr)
  local loaded = bufnr and vim.api.nvim_buf_is_valid(bufnr)
  local head = loaded and vim.api.nvim_buf_get_lines(bufnr, 0, LINES_READ, false) or {}
  local lines = vim.tbl_filter(function(line)
    return line ~= ''
  end, vim.tbl_map(normalise, head))

  if #lines == 0 then
    return require('express.project').root(path) ~= nil
  end
  if vim.startswith(lines[1], '#!') then
    return false
  end
  for _, opening in ipairs(OPENINGS) do
    if lines[1]:find(opening) then
      return true
    end
  end
  -- Text cut from a standard may have prose before the schema.
  for _, line in ipairs(lines) do
    if line:find('^schema%s+%a[%w_]*%s*;') then
      return true
    end
  end
  return false
end

return M
