"""The vocabulary of a survey: member types, grade scales and their column names."""

MEMBERS = ("slab", "beam", "haunch")
# Haunches carry little load, so they never decide a rank (Komure et al. 2002, section 4.2).
GOVERNING_MEMBERS = ("slab", "beam")
PLURALS = {"slab": "slabs", "beam": "beams", "haunch": "haunches"}

# Sound first, worst last.
SCALES = {"six": ("0", "I", "II", "III", "IV", "V"), "four": ("d", "c", "b", "a")}
SCALE_OF_GRADE = {grade: scale for scale, grades in SCALES.items() for grade in grades}

SHARE_COLUMNS = {scale: [f"grade_{grade}" for grade in grades] for scale, grades in SCALES.items()}
ALL_SHARE_COLUMNS = [*SHARE_COLUMNS["six"], *SHARE_COLUMNS["four"]]

# The register's columns that Komure et al. (2002) screened, besides the clearance.
CLIMATE_FACTORS = (
    "wind_m_s",
    "chloride_ppm",
    "temperature_c",
    "humidity_pct",
    "rainfall_mm",
    "wave_max",
    "wave_mean",
)
