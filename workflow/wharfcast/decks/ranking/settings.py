"""The `rating:` section. The rule is the national inspection guideline's, as we recall it."""

from wharfcast.core.settings import Positive, Section, Share
from wharfcast.decks.settings import DeckSettings


class Rating(Section):
    rated_a_share_a: Share = 0.5
    """Class II is rated A from this share in grade a."""
    rated_a_share_ab: Share = 0.8
    """Class II is also rated A from this share in grades a and b."""
    rated_b_share_ab: Share = 0.5
    """Class II is rated B from this share in grades a and b, or with any member in a."""
    least_members: Positive = 0.5
    """In a forecast, a grade is present once this many members are expected in it."""


class RankingSettings(DeckSettings):
    rating: Rating = Rating()
