import numpy as np
import pandas as pd

from wharfcast.core.messages import translator
from wharfcast.report.money_charts import spending_charts


def chart(planned, need, budget=np.nan, committed=0.0):
    figures = {"planned": planned, "need": need, "budget": budget, "committed": committed}
    unit = {"cost_unit": "currency", "currency": "yen"}
    spending = pd.DataFrame({"year": [2026, 2027, 2028]} | figures | unit)
    return spending_charts(spending, translator("en"))[0]


def test_a_commitment_over_the_budget_is_said_to_be():
    planned = [12_000, 15_000, 9_000]
    sentence = chart(planned, planned, 12_000, [0, 15_000, 0])["sentence"]
    assert "spends 36,000 yen. The most in one year is 15,000 yen, in 2027." in sentence
    assert "Commitments are over the budget in 2027." in sentence
    assert "over the budget" not in chart([12_000] * 3, planned, 12_000)["sentence"]


def test_one_outlier_does_not_set_the_scale():
    assert 100 < chart([100, 100, 80], [5000, 0, 80], 100)["ceiling"] < 200
    assert 100 < chart([5000, 100, 80], [5000, 100, 80])["ceiling"] < 200
    assert "ceiling" not in chart([150, 100, 80], [150, 100, 80])
    assert "ceiling" not in chart([5000, 0, 0], [5000, 0, 0])
