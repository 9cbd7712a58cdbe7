-- The syntax group of the text after `|`; the empty group is plain text.

local suite = require('suite')

for _, case in ipairs({
  { '|ENTITY point;', 'expressStructure' },
  { '|end_entity;', 'expressStructure' },
  { 'ENTITY |point;', 'expressDeclaredName' },
  { '|entity_name : REAL;', '' },
  { 'x : |REAL;', 'expressType' },
  { '|REFERENCE FROM a;', 'expressInterface' },
  { '|SKIP;', 'expressStatement' },
  { '|RETURNR(FALSE);', '' },
  { '|SIZEOF(x)', 'expressBuiltin' },
  { '1.E-|6', 'expressNumber' },
  { '%01|01', 'expressNumber' },
  { 'axis|2', '' },
  { '"0000|0041"', 'expressString' },
  { "'it''s |IF'", 'expressString' },
  { "'(*' |IF", 'expressConditional' },
  { "'open\n|IF", 'expressConditional' },
  { '(* a (* b *)\n|IF *)', 'expressRemark' },
  { '(* a (* b *) *) |IF', 'expressConditional' },
  { "(* it's *) |IF", 'expressConditional' },
  { '(*) |IF', 'expressRemark' },
  { '-- |IF', 'expressTailRemark' },
  { '-- (*\n|IF', 'expressConditional' },
  { '(*"a.|b" text *)', 'expressTag' },
}) do
  local marked, group = unpack(case)
  suite.case(marked:gsub('\n', '\\n') .. '  ' .. group, function()
    vim.api.nvim_set_current_buf(vim.api.nvim_create_buf(false, true))
    vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(marked:gsub('|', ''), '\n'))
    vim.bo.syntax = 'express'
    local before = vim.split(marked:match('^[^|]*'), '\n')
    suite.equal(vim.fn.synIDattr(vim.fn.synID(#before, #before[#before] + 1, 1), 'name'), group)
  end)
end

suite.finish()
