"""Puts one facility's workbook together."""

import io
from datetime import datetime

import xlsxwriter

from wharfcast.core.messages import facility_label
from wharfcast.export import forecasts, maps, repairs, summary
from wharfcast.export.form import Form, Styles
from wharfcast.export.results import Facility

# Columns are measured in the default font, so it is one that has a stand-in of its size everywhere.
_OPTIONS = {"in_memory": True, "default_format_properties": {"font_name": "Arial", "font_size": 10}}


def maintenance_plan(facility: Facility) -> bytes:
    content, shrunk = _workbook(facility, set())
    return _workbook(facility, shrunk)[0] if shrunk else content


def _workbook(facility: Facility, shrunk: set[str]) -> tuple[bytes, set[str]]:
    """Also gives the sheets that run only a little over one page."""
    results, file = facility.results, io.BytesIO()
    t, (entry,) = results.wording.t, facility.rows("facilities")
    head = t("Maintenance plan: {facility}", facility=facility_label(entry.facility, entry.name))
    with xlsxwriter.Workbook(file, _OPTIONS) as book:
        # A fixed date keeps the file the same from one export to the next.
        book.set_properties({"title": "wharfcast", "created": datetime(results.as_of, 1, 1)})
        styles = Styles(book, results.settings.language, shrunk)
        summary.write(first := Form(styles, t("Overview"), head), facility, head)
        forms = [first]
        if len(facility.tables["members"]):
            forms.append(Form(styles, t("Maps of grades"), head, maps.COLUMNS))
            maps.write(forms[-1], facility)
        forms.append(Form(styles, t("Forecasts and measurements"), head))
        forecasts.write(forms[-1], facility)
        forms.append(Form(styles, t("Repairs and basis"), head))
        repairs.write(forms[-1], facility)
        summary.write_basis(forms[-1], facility)
        for form in forms:
            form.finish()
    return file.getvalue(), {form.sheet.name for form in forms if form.nearly_fits_a_page}
