-- How Neovim runs express-lsp. Override any field with `vim.lsp.config('express_lsp', {...})`.

local project = require('express.project')

---@type vim.lsp.Config
return {
  cmd = { 'express-lsp', '--stdio' },
  -- The prose filetypes are for corrigenda; `root_dir` turns every other document away.
  filetypes = { 'express', 'markdown', 'text', 'asciidoc' },
  settings = { express = vim.empty_dict() },

  root_dir = function(bufnr, attach)
    local path = vim.api.nvim_buf_get_name(bufnr)
    if vim.bo[bufnr].filetype == 'express' then
      attach(project.root(path) or vim.fs.root(bufnr, '.git'))
    elseif project.lists_corrigendum(path) then
      attach(project.root(path))
    end
  end,

  -- With the settings in `initialize`, the first index already has the libraries.
  before_init = function(params, config)
    local settings = config.settings.express
    -- An empty Lua table is sent as a JSON array, and this one is a map.
    if settings.severity and vim.tbl_isempty(settings.severity) then
      settings.severity = vim.empty_dict()
    end
    params.initializationOptions = settings
  end,
}
