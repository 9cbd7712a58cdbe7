-- `.exp` is also the extension of Expect scripts, so the content decides.

---@param fallback string? the filetype that Neovim gives the extension
---@return fun(path: string, bufnr: integer?): string?
local function express_or(fallback)
  return function(path, bufnr)
    return require('express.detect').is_express(path, bufnr) and 'express' or fallback
  end
end

vim.filetype.add({ extension = { exp = express_or('expect'), EXP = express_or(nil) } })
