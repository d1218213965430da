"""The budget request: what each facility costs in each year of the programme, and who pays."""
