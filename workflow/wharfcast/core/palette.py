"""Colours. Grades darken steadily, so their order survives colour blindness and grey print."""

GRADE_COLOURS = {
    "0": "#f4f1e4",
    "I": "#fbd87f",
    "II": "#f5a051",
    "III": "#dc5a3c",
    "IV": "#9c2251",
    "V": "#38104d",
}
GRADE_COLOURS |= {
    four: GRADE_COLOURS[six] for four, six in zip("dcba", ("0", "I", "III", "V"), strict=True)
}
# Those on whose colour only white text can be read.
DARK_GRADES = ("IV", "V", "a")

INK, MUTED, FAINT = "#1c2733", "#5b6773", "#d9dee3"
BLUE, LIGHT_BLUE = "#14558f", "#8fb8dc"
