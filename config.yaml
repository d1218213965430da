# wharfcast settings. A line that is left out takes its default.
# docs/settings.md lists them all, the papers' coefficients and limits included.
format_version: 1

# The assessment year: a year, today, or latest (the newest survey's).
as_of: latest

# The month in which a year begins, for dates and plans: 4 for Japanese fiscal years.
fiscal_year_starts: 1

# Of the commands, the report, the workbook and the figures: en or ja.
language: en

fit:
  criterion: likelihood    # or least_squares
  models: [1, 2, 3]        # Markov states per grade to try

environment:
  coefficients: published  # or portfolio: refit the equations on your own facilities
  margin: 0                # added to estimated rates; the paper suggests 0.04 for the safe side

forecast:
  horizon: 10              # years after as_of
  start: survey            # or construction, as the paper does
  rates: pooled            # or facility: each facility's own fit, as the paper does

capacity:
  probability: 0.95        # share of members that reach the stated capacity ratio

ranking:
  by: urgency              # then priority; or risk, capacity, remaining_life

plan:
  budget:                  # limit on each year's repairs, in the unit of replacement_cost, or else of the prices
  years: 5                 # length of the programme that is handed over
  target_year:             # plan repairs until then; 30 years if empty

inspection:
  max_interval: 5          # years

# For the example only: the deck that the HS specimens of data/load_tests.csv were cut from.
load_tests:
  decks:
    HS: {prefix: HS-, members: 333, tested_members: 6.1}
