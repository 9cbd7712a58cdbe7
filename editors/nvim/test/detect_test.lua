-- Which `.exp` files are EXPRESS, and what such a buffer is given.

local suite = require('suite')

local notices = {}
vim.notify = function(message)
  table.insert(notices, message)
end
vim.lsp.config('express_lsp', { cmd = { 'absent-express-lsp' } })

for _, case in ipairs({
  { 'a schema', 'a.exp', { 'SCHEMA a;', 'END_SCHEMA;' }, 'express' },
  { 'a lower-case schema after blank lines', 'a.exp', { '', '  schema a;' }, 'express' },
  { 'an opening remark', 'a.exp', { '(* Long', 'header *)' }, 'express' },
  { 'an opening tail remark', 'a.exp', { '-- header' }, 'express' },
  { 'a lone entity', 'a.exp', { 'ENTITY point;' }, 'express' },
  { 'prose before the schema', 'a.exp', { 'Annex A', '*)', 'SCHEMA a;' }, 'express' },
  { 'an upper-case extension', 'A.EXP', { 'SCHEMA a;' }, 'express' },
  { 'an Expect script', 'a.exp', { 'spawn sh', 'expect "SCHEMA a;"' }, 'expect' },
  { 'a script that prints a schema', 'a.exp', { '#!/usr/bin/expect', 'send {', 'SCHEMA a;', '}' }, 'expect' },
  { 'an empty file outside a project', 'a.exp', {}, 'expect' },
  { 'an export list', 'A.EXP', { 'main' }, '' },
}) do
  local title, name, lines, filetype = unpack(case)
  suite.case(("%s has the filetype '%s'"):format(title, filetype), function()
    suite.edit(suite.folder({ [name] = lines }), name)
    suite.equal(vim.bo.filetype, filetype)
  end)
end

suite.case('a new file in a project is EXPRESS', function()
  suite.edit(suite.folder({ ['express.toml'] = {} }), 'new.exp')
  suite.equal(vim.bo.filetype, 'express')
end)

suite.case('a name without a buffer keeps the default', function()
  suite.equal(vim.filetype.match({ filename = suite.folder({}) .. '/a.exp' }), 'expect')
end)

suite.case('gcc writes a tail remark', function()
  suite.edit(suite.folder({ ['a.exp'] = { 'SCHEMA a;' } }), 'a.exp')
  vim.cmd.normal('gcc')
  suite.equal(vim.api.nvim_get_current_line(), '-- SCHEMA a;')
end)

suite.case('% jumps to the END_ keyword', function()
  suite.edit(suite.folder({ ['a.exp'] = { 'entity a;', '  b : REAL;', 'END_ENTITY;' } }), 'a.exp')
  vim.cmd.normal('%')
  suite.equal(vim.fn.line('.'), 3)
end)

suite.case('a missing server is reported once, with the remedy', function()
  suite.equal(#notices, 1)
  assert(notices[1]:find('absent%-express%-lsp.*cargo install'), notices[1])
end)

suite.finish()
