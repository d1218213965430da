"slabs": "床版"
