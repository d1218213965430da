"""Schemas of the tables about repairs and the programme."""

from wharfcast.core.messages import stock
from wharfcast.core.tables import columns as col
from wharfcast.core.tables.measured import ANODE, POTENTIAL, WALL
from wharfcast.core.tables.schema import Schema
from wharfcast.decks.forecast.tables import FORECAST_COLUMNS

COSTED = {"cost_unit": col.text(), "basis": col.text(), "currency": col.text()}
WORK = {"action": col.text(), "year": col.YEAR, "cost": col.AMOUNT}
CLASS = {"class": col.whole(1, optional=True)}
REASONS = {"reason": col.text(), "reason_ja": col.text()}
# What a budget leaves undone by the target year, and by the end of the programme.
LEFT_UNDONE = {
    "backlog_cost": col.OPTIONAL_AMOUNT,
    "block_years_past": col.whole(),
    "programme_backlog_cost": col.OPTIONAL_AMOUNT,
    "programme_block_years_past": col.whole(),
    "uncosted_needs": col.whole(),
}
# What is still to pay after the programme's last year, on jobs begun by then, and on the jobs of
# classes 1 to 3 that wait to begin.
OWED = dict.fromkeys(["programme_owed_cost", "programme_waiting_cost"], col.OPTIONAL_AMOUNT)

BLOCKS = Schema(
    "blocks",
    ["facility", "block"],
    **col.FACILITY,
    block=col.text(),
    area_m2=col.AMOUNT,
    **col.SOURCE,
)
PRICES = Schema(
    "prices",
    ["method", "grade", "member"],
    **dict.fromkeys(["method", "grade", "member", "per"], col.text()),
    price=col.AMOUNT,
    currency=col.text(),
    **col.SOURCE,
)
COMMITMENTS = Schema(
    "commitments",
    ["facility", "block", "year", "method", "member"],
    **col.FACILITY,
    block=col.text(),
    year=col.YEAR,
    method=col.text(),
    cost=col.OPTIONAL_AMOUNT,
    currency=col.text(),
    **col.SOURCE,
    member=col.added_text(),
)
# The `member` of an other work that names none, since an empty one would mean the deck.
OTHER = stock("other")
OTHER_WORKS = Schema(
    "other_works",
    ["facility", "block", "member", "method", "due_year"],
    **col.FACILITY,
    **dict.fromkeys(["block", "member", "method"], col.text()),
    due_year=col.YEAR,
    every_years=col.whole(1, optional=True),
    cost=col.AMOUNT,
    currency=col.text(),
    **col.SOURCE,
)
REPAIR_OPTIONS = Schema(
    "repair_options",
    ["facility", "option"],
    **col.FACILITY,
    option=col.whole(),
    **WORK | {"year": col.OPTIONAL_WHOLE},
    **dict.fromkeys(["later_action", "later_years", "later_costs"], col.text()),
    discounted_cost=col.AMOUNT,
    years_past=col.whole(),
    life_year=col.OPTIONAL_WHOLE,
    cost_per_year_gained=col.OPTIONAL_AMOUNT,
    **COSTED,
)
LIFECYCLE = Schema(
    "lifecycle",
    ["facility"],
    **col.FACILITY,
    life_year=col.YEAR,
    target_year=col.YEAR,
    cheapest_option=col.OPTIONAL_WHOLE,
    cheapest_action=col.text(),
    cheapest_year=col.OPTIONAL_WHOLE,
    cheapest_discounted_cost=col.OPTIONAL_AMOUNT,
    best_value_option=col.OPTIONAL_WHOLE,
    best_value_action=col.text(),
    best_value_year=col.OPTIONAL_WHOLE,
    best_value_life_year=col.OPTIONAL_WHOLE,
    best_value_cost_per_year_gained=col.OPTIONAL_AMOUNT,
    note=col.text(),
    **COSTED,
)
WORKS = Schema(
    "works",
    ["year", "facility", "block", "member", "job", "method"],
    **col.FACILITY,
    block=col.text(),
    year=col.YEAR,
    method=col.text(),
    part=col.share(),
    quantity=col.AMOUNT,
    unit=col.text(),
    cost=col.AMOUNT,
    working=col.text(),
    committed=col.flag(),
    in_programme=col.flag(),
    **COSTED,
    member=col.text(),
    job=col.whole(1),
    **CLASS,
    paid_share=col.share(),
    **REASONS,
    direct_cost=col.AMOUNT,
)
COMMITTED, STARTS, CONTINUES = stock("committed"), stock("starts"), stock("continues")
# Why a job waits, in the order of the queue's `Hold`.
WAITS = (
    stock("waits its turn"),
    stock("too dear for the budget"),
    stock("does not fit in the year"),
    stock("waits for survey and design"),
    stock("may not start yet"),
    stock("repaired too recently"),
    stock("waits for a commitment"),
    stock("no method on offer"),
    stock("no price"),
)
# Why a job is needed, in the order of the queue's `Cause`.
OTHER_WORK = stock("other work")
CAUSES = (
    stock("forecast grade"),
    stock("surveyed grade"),
    WALL,
    ANODE,
    POTENTIAL,
    OTHER_WORK,
    stock("protection"),
)
QUEUE = Schema(
    "queue",
    ["year", "place"],
    year=col.YEAR,
    place=col.whole(1),
    **col.FACILITY,
    block=col.text(),
    member=col.text(),
    **CLASS,
    share=col.OPTIONAL_SHARE,
    urgency_score=col.OPTIONAL_AMOUNT,
    action=col.text(),
    cost=col.OPTIONAL_AMOUNT,
    funded=col.flag(),
    paid=col.AMOUNT,
    status=col.text([COMMITTED, STARTS, CONTINUES, *WAITS]),
    behind=col.OPTIONAL_WHOLE,
    waits_until=col.OPTIONAL_WHOLE,
    **REASONS,
    **COSTED,
    cause=col.text(["", *CAUSES]),
)
WORK_PARTS = Schema(
    "work_parts",
    ["facility", "block", "year", "from_percent", "action", "member"],
    **col.FACILITY,
    block=col.text(),
    year=col.YEAR,
    action=col.text(),
    from_percent=col.whole(),
    to_percent=col.whole(1),
    member=col.added_text(),
    grades=col.added_text(),
)
PLAN = Schema(
    "plan", ["year", "facility"], **col.FACILITY, **WORK, option=col.OPTIONAL_WHOLE, **COSTED
)
SPENDING = Schema(
    "spending",
    ["year", "cost_unit"],
    year=col.YEAR,
    planned=col.AMOUNT,
    need=col.AMOUNT,
    budget=col.OPTIONAL_AMOUNT,
    **COSTED,
    committed=col.AMOUNT,
)
UNFUNDED = Schema(
    "unfunded",
    ["facility"],
    **col.FACILITY,
    **WORK,
    years_past=col.whole(),
    years_past_if_funded=col.whole(),
    cause=col.text(),
    **COSTED,
    blocks=col.text(),
    longest_wait=col.whole(),
    clear_year=col.OPTIONAL_WHOLE,
    smallest_part_cost=col.OPTIONAL_AMOUNT,
)
PLAN_SUMMARY = Schema(
    "plan_summary",
    [],
    first_year=col.YEAR,
    target_year=col.YEAR,
    budget=col.OPTIONAL_AMOUNT,
    weighted_years_past=col.AMOUNT,
    bound=col.AMOUNT,
    gap=col.share(),
    worst_first_years_past=col.AMOUNT,
    do_nothing_years_past=col.AMOUNT,
    unfunded_facilities=col.whole(),
    discounted_cost=col.OPTIONAL_AMOUNT,
    **COSTED,
    last_year=col.YEAR,
    least_budget=col.OPTIONAL_AMOUNT,
    blocks_past=col.whole(),
    **dict.fromkeys(["harm", "harm_bound", "worst_first_harm", "do_nothing_harm"], col.AMOUNT),
    programme_cost=col.OPTIONAL_AMOUNT,
    **LEFT_UNDONE,
    least_budget_total=col.OPTIONAL_AMOUNT,
    needs_left_out=col.whole(),
    **OWED,
    least_budget_block_years_past=col.OPTIONAL_WHOLE,
)
BUDGETS = Schema(
    "budgets",
    ["budget"],
    budget=col.AMOUNT,
    blocks_past=col.whole(),
    harm=col.AMOUNT,
    weighted_years_past=col.AMOUNT,
    programme_cost=col.AMOUNT,
    discounted_cost=col.AMOUNT,
    **COSTED,
    **LEFT_UNDONE,
    **OWED,
)
REPAIR_FORECAST = Schema(
    "repair_forecast",
    ["facility", "member", "option", "year"],
    **col.FACILITY_MEMBER,
    option=col.text(["repair_now", "planned"]),
    **FORECAST_COLUMNS,
    basis=col.text(),
)
DETAILED_INSPECTION, FIND_FUNDING = stock("detailed_inspection"), stock("find_funding")
# From the worst to the best.
STATES = ("past the end-of-life limit", "past the caution limit", "within limits")
MOMENTS = ("now", "horizon_unrepaired", "horizon_planned")
LIMIT_STATES = Schema(
    "limit_states",
    ["facility"],
    **col.FACILITY,
    **dict.fromkeys(MOMENTS, col.text(STATES)),
    **{f"{when}_past_repair": col.flag() for when in MOMENTS},
)
STRATEGIES = Schema(
    "strategies",
    ["facility", "strategy"],
    facility=col.text(),
    strategy=col.text(),
    **dict.fromkeys(["total_cost", "discounted_cost", "backlog_cost"], col.AMOUNT),
    block_years_past=col.whole(),
    uncosted_needs=col.whole(),
    first_year=col.YEAR,
    last_year=col.YEAR,
    **COSTED,
)
STRATEGY_COSTS = Schema(
    "strategy_costs",
    ["facility", "strategy", "year"],
    facility=col.text(),
    strategy=col.text(),
    year=col.YEAR,
    **dict.fromkeys(
        ["cost", "discounted_cost", "cumulative_cost", "cumulative_discounted_cost"], col.AMOUNT
    ),
)
OF_THE_PROGRAMME = (WORKS, QUEUE, WORK_PARTS, SPENDING, UNFUNDED, PLAN_SUMMARY, BUDGETS)
