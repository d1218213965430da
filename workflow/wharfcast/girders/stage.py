"""Simulates each bridge's girders, and finds their safety by age."""

import pandas as pd

from wharfcast.core.problems import Problem
from wharfcast.core.tables.common import message_table
from wharfcast.core.tables.schema import Schema, Tables
from wharfcast.girders.reading import Bridge
from wharfcast.girders.results import limit_rows, safety_rows, stage_rows
from wharfcast.girders.settings import GirderSettings
from wharfcast.girders.simulation import simulate
from wharfcast.girders.tables import GIRDER_LIMITS, GIRDER_SAFETY, GIRDER_STAGES
from wharfcast.girders.warnings import girder_warnings


def assess_girders(tables: Tables, settings: GirderSettings) -> Tables:
    """The tables girder_stages, girder_safety and girder_limits, and the warnings."""
    bridges = map(Bridge.model_validate_json, tables["bridges"]["definition"])
    parts: dict[Schema, list[pd.DataFrame]] = {
        GIRDER_STAGES: [],
        GIRDER_SAFETY: [],
        GIRDER_LIMITS: [],
    }
    warnings: list[Problem] = []
    for bridge in bridges:
        simulation = simulate(bridge, settings.girders, settings.seed)
        safety = safety_rows(bridge, settings.girders, simulation)
        limits = limit_rows(bridge, settings.girders, safety)
        stages = stage_rows(bridge, settings.girders, simulation)
        for of_table, rows in zip(parts.values(), (stages, safety, limits), strict=True):
            of_table.append(rows.assign(bridge=bridge.name, illustrative=bridge.illustrative))
        warnings += girder_warnings(bridge, settings.girders, simulation, limits)
    results = {schema.name: schema.stack(rows) for schema, rows in parts.items()}
    return results | {"messages": message_table(warnings)}
