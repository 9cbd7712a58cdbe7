-- Finds a file's `express.toml`, and reads from it which documents are corrigenda.

local M = {}

local PROJECT_FILE = 'express.toml'

---@param path string
---@return string? folder the nearest one above `path` that has a project file
function M.root(path)
  return path ~= '' and vim.fs.root(path, PROJECT_FILE) or nil
end

---@param value string TOML text that starts with a one-line string
---@return string?
local function toml_string(value)
  local literal = value:match("^'([^']*)'")
  if literal then
    return literal
  end
  -- The escapes that a path can need are the same in TOML and JSON.
  local ok, text = pcall(vim.json.decode, vim.fn.matchstr(value, [[\v^"%([^"\\]|\\.)*"]]))
  return ok and text or nil
end

--- The `document` of each `[[corrigenda]]` table. Reporting mistakes is left to the server.
---@param lines string[]
---@return string[]
function M.corrigenda(lines)
  local documents, inside = {}, false
  for _, line in ipairs(lines) do
    if line:find('^%s*%[') then
      inside = line:find('^%s*%[%[%s*corrigenda%s*%]%]') ~= nil
    elseif inside then
      local value = line:match('^%s*document%s*=%s*(.+)')
      documents[#documents + 1] = value and toml_string(value)
    end
  end
  return documents
end

---@param path string
---@return string
local function canonical(path)
  return vim.fs.normalize(vim.uv.fs_realpath(path) or path)
end

---@param path string
---@return boolean listed whether the nearest project file lists `path` as a corrigendum
function M.lists_corrigendum(path)
  local root = M.root(path)
  local file = root and vim.fs.joinpath(root, PROJECT_FILE)
  if not file or vim.fn.filereadable(file) == 0 then
    return false
  end
  for _, document in ipairs(M.corrigenda(vim.fn.readfile(file))) do
    local listed = vim.fn.isabsolutepath(document) == 1 and document or vim.fs.joinpath(root, document)
    if canonical(listed) == canonical(path) then
      return true
    end
  end
  return false
end

return M
