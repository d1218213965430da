"""What a person calls the register's columns."""

from wharfcast.core.messages import Message

# Those that a maintenance plan states, in its order.
FACTS = {
    "facility": Message("Identifier"),
    "name": Message("Name"),
    "port": Message("Port"),
    "structure": Message("Type of structure"),
    "built": Message("Year of completion"),
    "design_life": Message("Design life (years)"),
    "maintenance_level": Message("Maintenance level"),
    "inspection_class": Message("Inspection class"),
    "importance": Message("Importance"),
    "area_m2": Message("Area of the superstructure (m2)"),
    "replacement_cost": Message("Replacement cost"),
    "subsidy_rate": Message("Subsidy rate"),
    "clearance_slab_m": Message("Clearance of slabs (m)"),
    "clearance_beam_m": Message("Clearance of beams (m)"),
    "cover_cm": Message("Cover (cm)"),
    "rating": Message("The register's rating"),
}
COLUMN_NAMES = FACTS | {
    "closure_cost": Message("Cost of closure"),
    "cost_currency": Message("Unit of money"),
    "absent_members": Message("Absent members"),
    "temperature_c": Message("Annual mean temperature (°C)"),
    "wind_m_s": Message("Wind speed (m/s)"),
    "chloride_ppm": Message("Chloride in the sea (ppm)"),
    "humidity_pct": Message("Humidity (%)"),
    "rainfall_mm": Message("Rainfall (mm)"),
    "wave_max": Message("Highest significant wave"),
    "wave_mean": Message("Mean significant wave"),
    "diffusion_cm2_year": Message("Diffusion (cm2 a year)"),
    "surface_chloride_kg_m3": Message("Surface chloride (kg/m3)"),
}
INSPECTION_CLASSES = {
    "priority": Message("Priority inspection"),
    "normal": Message("Normal inspection"),
}
