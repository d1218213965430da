"""Reads one survey file, in whichever shapes its tables have."""

from functools import partial
from pathlib import Path

from wharfcast.core.garbage_collection import garbage_collection_paused
from wharfcast.core.problems import Problems
from wharfcast.decks.surveys.keys import Survey
from wharfcast.decks.surveys.shapes.count_tables import read_count_table
from wharfcast.decks.surveys.shapes.lookalikes import check_road_classes, holds_ratings
from wharfcast.decks.surveys.shapes.recognise import is_count_table, recognise
from wharfcast.decks.surveys.shapes.tally import read_graded_table
from wharfcast.decks.surveys.vocabulary import SurveyVocabulary
from wharfcast.sheets.layout import read_tables
from wharfcast.sheets.settings import Inputs


class SurveyReader:
    """Reads survey files with one vocabulary, which remembers the words that it has met."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self._words = inputs, SurveyVocabulary(inputs)

    @garbage_collection_paused()
    def read(self, folder: Path, name: str, problems: Problems) -> list[Survey]:
        words, counted, graded = self._words, list[Survey](), list[Survey]()
        lacking = partial(recognise, words=words)
        for table in read_tables(folder, name, words, lacking, self._inputs, problems):
            if holds_ratings(table, words):
                continue
            if is_count_table(table.header):
                counted += read_count_table(table, words)
            else:
                graded += read_graded_table(table, words)
        check_road_classes(graded, words, problems)
        return counted + graded
