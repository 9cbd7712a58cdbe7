-- Runs test cases in order, and ends Neovim with the result.

local M = {}

local TIMEOUT_MS = 30000
local passed, failed = 0, 0

---@param name string
---@param body fun()
function M.case(name, body)
  local ok, failure = xpcall(body, debug.traceback)
  if ok then
    passed = passed + 1
    io.write('ok    ', name, '\n')
  else
    failed = failed + 1
    io.write('FAIL  ', name, '\n', failure, '\n')
  end
end

---@param actual any
---@param expected any
function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(('expected %s\nbut got %s'):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

--- Waits until `read` gives `expected`.
---@param read fun(): any
---@param expected any
function M.eventually(read, expected)
  vim.wait(TIMEOUT_MS, function()
    return vim.deep_equal(read(), expected)
  end, 20)
  M.equal(read(), expected)
end

--- Writes files into a new temporary folder, which Neovim deletes when it ends.
---@param files table<string, string[]> lines by relative path
---@return string folder
function M.folder(files)
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder, 'p')
  for name, lines in pairs(files) do
    local path = vim.fs.joinpath(folder, name)
    vim.fn.mkdir(vim.fs.dirname(path), 'p')
    vim.fn.writefile(lines, path)
  end
  return vim.uv.fs_realpath(folder)
end

---@param folder string
---@param name string
function M.edit(folder, name)
  vim.cmd('silent drop ' .. vim.fn.fnameescape(vim.fs.joinpath(folder, name)))
end

function M.finish()
  io.write(('nvim: %d passed, %d failed\n'):format(passed, failed))
  vim.cmd.cquit({ count = failed == 0 and 0 or 1, bang = true })
end

return M
