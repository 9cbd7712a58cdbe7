-- Starts the language server for EXPRESS buffers, unless `vim.g.express_lsp` is false.

if vim.g.loaded_express or vim.g.express_lsp == false then
  return
end
vim.g.loaded_express = true

-- Neovim skips a server that it cannot run, and says so only in its log.
vim.api.nvim_create_autocmd('FileType', {
  group = vim.api.nvim_create_augroup('express', {}),
  pattern = 'express',
  once = true,
  desc = 'Say why the EXPRESS server cannot start',
  callback = function()
    local problem = require('express.health').problem()
    if problem then
      vim.notify(problem, vim.log.levels.WARN)
    end
  end,
})

if vim.fn.has('nvim-0.11') == 1 then
  vim.lsp.enable('express_lsp')
end
