"""Says where a portfolio's own back-test speaks against the forecasts in use."""

import pandas as pd

from wharfcast.core.messages import Message

# A 90% interval that misses twice as often as it should is not to be relied on.
_LEAST_COVERAGE = 0.8
# In grades. Errors closer than this look the same in the message.
_LEAST_DIFFERENCE = 0.01


def shortcomings(backtest: pd.DataFrame, mode: str) -> list[Message]:
    """What the `backtest` table says against the method `mode`, from `forecast.rates`."""
    if backtest.empty:
        return []
    scores, messages = backtest.set_index("method").to_dict("index"), []
    used, unchanged = scores[mode], scores["no_change"]["error"]
    if used["error"] - unchanged >= _LEAST_DIFFERENCE:
        message = Message(
            "Assuming no change beat the forecast on this portfolio's {n} hidden surveys: it missed"
            " by {unchanged:.2f} grades, and the forecast by {error:.2f}. The test has one survey"
            " fewer to learn from. Look for unrecorded repairs or a change in grading, and treat"
            " the forecast years with care."
        )
        messages.append(message.format(n=used["surveys"], unchanged=unchanged, error=used["error"]))
    if used["coverage"] < _LEAST_COVERAGE:
        message = Message(
            "The 90% intervals held only {coverage:.0%} of this portfolio's {n} hidden surveys, so"
            " take the forecasts to be less sure than their intervals say."
        )
        messages.append(message.format(n=used["surveys"], coverage=used["coverage"]))
    return messages
