"""A small synthetic port, as files."""

from helpers.projects import write
from wharfcast import api

PRICES = """method,grade,per,price (千円)
crack_repair,c,m2,8
crack_repair,b,m2,15
section_repair,a,m2,85
access,,m2,6
"""
FILES = {
    "data/facilities.csv": "facility,built,area_m2,replacement_cost (千円)\nA,1970,1000,400000\n"
    "B,1970,500,200000\n",
    "data/surveys/s.csv": """facility,surveyed,member,block,d,c,b,a
A,2020,beam,1,1,6,6,7
A,2020,slab,1,4,4,1,1
A,2020,beam,2,0,1,2,17
A,2020,slab,2,0,2,4,4
B,2020,beam,,2,4,6,8
B,2020,slab,,2,4,2,2
""",
    "data/prices.csv": PRICES,
}
SETTINGS = {"as_of": 2020, "forecast": {"rates": "facility"}, "fit": {"models": [1]}}
COMMITTED = "facility,year,method,block,cost (百万円)\n"


def read(folder, files=None, repair=None, **plan):
    plan = {"target_year": 2032, "compare_budgets": []} | plan
    settings = api.Settings(**SETTINGS, plan=plan, repair=repair)
    return api.read_project(write(folder, FILES | (files or {})), settings), settings


def run(folder, files=None, repair=None, **plan):
    inputs, settings = read(folder, files, repair, **plan)
    return api.plan_maintenance(api.assess_decks(inputs, settings), settings)
