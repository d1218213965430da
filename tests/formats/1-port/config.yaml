# A synthetic project: every figure in it is invented.
format_version: 1
as_of: 2026
language: ja
members:
  pile_cap: {names: [杭頭], governs: true}
  sheet_pile: {names: [鋼矢板]}
inputs:
  ignore_members: [係船柱]
plan:
  budget: 20000
  compare_budgets: [10000, 30000]
