"""What each tab shows, computed from the view state without Qt.

A page module has USES, the fields of the state that it reads, and build(scene, run).
"""

from . import checks_page, integrals_page, legendre_page, map_page, poles_page, spectrum_page

PAGES = {
    "Map": map_page,
    "Poles": poles_page,
    "Checks": checks_page,
    "Integrals": integrals_page,
    "Spectrum": spectrum_page,
    "Legendre": legendre_page,
}
