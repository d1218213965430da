"""What the figures rest on that is neither measured nor published."""

import pandas as pd

from wharfcast.core.messages import Translate, either, term
from wharfcast.core.scales import Scale
from wharfcast.decks.forecast.limits import rules_in_force
from wharfcast.maintenance.repairs.tariffs import cost_basis
from wharfcast.settings.schema import Settings


def assumptions(tables: dict[str, pd.DataFrame], settings: Settings, t: Translate) -> list[str]:
    listed = _of_decks(tables, settings, t) if "ranking" in tables else []
    listed += _of_quays(tables, t) + _of_measurements(tables, settings, t)
    if "girder_stages" in tables and tables["girder_stages"]["illustrative"].any():
        listed.append(
            t(
                "A bridge marked illustrative is no real bridge: its section and tendons are"
                " assumed."
            )
        )
    if "steel_schedule" in tables and tables["steel_schedule"]["synthetic"].any():
        listed.append(t("Steel structures marked synthetic have invented measurements."))
    return listed


def _of_quays(tables: dict[str, pd.DataFrame], t: Translate) -> list[str]:
    ranking = tables.get("ranking")
    if (
        ranking is None
        or not (ranking["priority"].notna() & ranking["capacity_horizon"].isna()).any()
    ):
        return []
    return [
        t(
            "A facility with no deck has no capacity ratio, so its priority is an assumption: each"
            " grade of its governing members counts as it would in a deck."
        )
    ]


def _of_measurements(
    tables: dict[str, pd.DataFrame], settings: Settings, t: Translate
) -> list[str]:
    own = settings.measurements
    lines = {
        "thickness": t(
            "Walls are assumed to corrode at a steady rate, of which cathodic protection prevents"
            " {share:.0%} until the block's first anode is spent. That figure is second-hand.",
            share=own.protection_efficiency,
        ),
        "anodes": t(
            "Anodes are assumed to go on losing mass at their mean rate so far. A potential above"
            " {limit:g} mV is taken as not protective; that figure is second-hand, and some offices"
            " use -800 mV.",
            limit=own.protective_potential_mv,
        ),
        "cores": t(
            "A core is used only if the fit explains {share:.0%} of its readings' variance, which"
            " is an assumption. Cores move the inspections, and not the forecasts of grades.",
            share=own.least_core_r2,
        ),
    }
    return [line for name, line in lines.items() if len(tables.get(name, ()))]


def _of_decks(tables: dict[str, pd.DataFrame], settings: Settings, t: Translate) -> list[str]:
    limits, capacity = settings.limits, settings.capacity
    rules = rules_in_force(Scale.FOUR, limits)
    caution, life = rules["caution"], rules["life"]
    mapping = ", ".join(
        f"{six} → {four}"
        for six, four in zip(Scale.SIX.grades, settings.scales.six_to_four, strict=True)
    )
    six = [
        t(
            "On grades 0-V, caution begins when over {caution:.0%} of members are in V, and life"
            " ends when over {life:.0%} are (Komure et al. 2002).",
            caution=limits.caution_share,
            life=limits.life_share,
        ),
        t(
            "Grades 0-V are assumed to map to d-a as {mapping}. Every capacity ratio on 0-V rests"
            " on this.",
            mapping=mapping,
        ),
        t("The programme works to the repair limit. On 0-V that is the end-of-life limit."),
    ]
    four = [
        t(
            "On grades d-a we assume caution when {caution:.0%} are in {grades}, and the"
            " end of life when {life:.0%} are in a. With the default limits, the published decks'"
            " lives end a median of seven years sooner when they are graded d-a than on 0-V.",
            caution=getattr(limits, caution.setting),
            grades=either(Scale.FOUR.grades[Scale.FOUR.grades.index(caution.grade) :][::-1]),
            life=getattr(limits, life.setting),
        ),
        t(
            "The programme works to the repair limit. On d-a that is {share:.0%} of the slabs or"
            " beams in grade a.",
            share=limits.of_blocks().life_share_a,
        ),
    ]
    # A facility with no survey is forecast on a scale too.
    used = {scale for name in ("surveys", "lifetime") for scale in tables[name]["scale"].unique()}
    return [
        *(six if Scale.SIX in used else []),
        *(four if Scale.FOUR in used else []),
        t(
            "The capacity ratio is the strength, over that as built, which {share:.0%} of members"
            " are expected to exceed. It is a lower bound for screening, not an expected loss or a"
            " load rating.",
            share=capacity.probability,
        ),
        (
            t("Capacity ratios come from the load tests of Kato et al. (2010).")
            if capacity.source == "published"
            else t(
                "Capacity ratios come from this project's load tests, except where a warning says"
                " otherwise."
            )
        ),
        (
            t(
                "Rates are pooled: each facility's own surveys are weighed against its environment"
                " and its peers. The intervals assume that a whole survey's grading may be off by"
                " about {lean:g} grades, and that the whole portfolio's pace may change by about"
                " {change:.0%}.",
                lean=settings.pooling.inspector_sd,
                change=settings.pooling.pace_change,
            )
            if settings.forecast.rates == "pooled"
            else t("Rates are each facility's own fit, as in Komure et al. (2002).")
        ),
        t(
            "A row of shares with no member count is taken to stand for {n} members.",
            n=settings.scales.nominal_members,
        ),
        t(
            "Repairs use {basis}, discounted at {rate:.1%} a year. Replace placeholders with your"
            " own figures before you budget.",
            basis=term(next(iter(tables["plan_summary"]["basis"]), cost_basis(settings.repair))),
            rate=settings.plan.discount_rate,
        ),
        t(
            "A block joins the queue within {margin:.0%} of the repair limit. It is not scaffolded"
            " again within {years} years unless it is past the end-of-life limit. Severity is 1 at"
            " the repair limit, and then grows with the square of the worst grade's share.",
            margin=settings.plan.margin,
            years=settings.plan.revisit_years,
        ),
        t(
            "A quantity in m2 is the block's area times the share of its members forecast to be in"
            " that grade in the year of the work, averaged over slabs and beams. Blocks with no"
            " area of their own share their facility's by their numbers of members."
        ),
        t(
            "Repairs are assumed to wear out, and never to outlast a renewal. Work on other member"
            " types is assumed to make them sound, unless the settings describe its method."
        ),
    ]
