"""The equations: pure NumPy functions over many facilities at once.

Modules write `import scipy` and `scipy.special.…`, because SciPy then loads a submodule only when
it is first used. That saves most jobs half a second.
"""
