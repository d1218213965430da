"""Small projects with measurements, read from files as a user would give them."""

from helpers.projects import write
from wharfcast import api
from wharfcast.decks.surveys.stage import ingest
from wharfcast.measurements.stage import assess_corrosion, fit_cores

REGISTER = "facility,built,cover_cm\nA,1980,7\nB,1996,7\n"
SOUND = "facility,surveyed,member,d,c,b,a\nA,2025,slab,45,5,0,0\nA,2025,beam,45,5,0,0\n"
WALLS = "facility,surveyed,block,member,original_mm,measured_mm,required_mm,protected_from\n"
ANODES = "facility,surveyed,block,installed,initial_kg,remaining_kg,potential_mv\n"
CORES = "facility,surveyed,member,core,depth_mm,chloride_kg_m3\n"
REPAIRS = "facility,year,member,block,method\n"


def core(*chlorides, facility="B"):
    """Readings at 10, 30, 50 mm and so on."""
    rows = (f"{facility},2025,beam,C1,{10 + 20 * n},{value}\n" for n, value in enumerate(chlorides))
    return CORES + "".join(rows)


def read(folder, register=REGISTER, surveys=SOUND, repairs=REPAIRS, settings=None, **measurements):
    files = {"facilities": register, "surveys/grades": surveys, "repairs": repairs}
    files |= {f"measurements/{name}": text for name, text in measurements.items()}
    write(folder, {f"data/{name}.csv": text for name, text in files.items()})
    chosen = api.Settings(**{"as_of": 2025} | (settings or {}))
    return api.read_project(folder, chosen), chosen


def measured(folder, **files):
    """The tables of the measurements alone, with their warnings as `said`."""
    inputs, settings = read(folder, **files)
    tables = inputs | ingest(inputs, settings)
    steel, cores = assess_corrosion(tables, settings), fit_cores(tables, settings)
    said = [*steel["messages"]["message"], *cores["messages"]["message"]]
    return tables | steel | cores | {"said": said}
