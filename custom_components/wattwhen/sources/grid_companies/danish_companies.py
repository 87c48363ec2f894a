"""Denmark's grid companies, and the codes of the charges that a household pays to each.

DataHub lists every charge of a company, for factories and wind farms too, and does not say which
ones are a household's ("Nettarif C"). A company's first code is its fee. Any others are rebates or
additions, which apply only at times.
"""

from typing import NamedTuple


class Company(NamedTuple):
    """A company's name, and its charges' codes."""

    name: str
    codes: tuple[str, ...]


# By Global Location Number, as of 2026.
COMPANIES = {
    "5790001095451": Company("Aal El-Net", ("AAL-NT-05", "AAL-NTR05")),
    "5790000705184": Company("Cerius", ("30TR_C_ET", "30RE_C_ET")),
    "5790000610099": Company("Dinel", ("TCL<100_02", "TCL<100_52")),
    "5790000836239": Company("Elektrus", ("6000091",)),
    "5790001095277": Company("Elinord", ("43300",)),
    "5790001100520": Company("Elnet Midt", ("T3001",)),
    "5790000392551": Company("FLOW Elnet", ("FE1 NT-01",)),
    "5790001088309": Company("Forsyning Elnet", ("STR-NT-03", "STR-NT-02")),
    "5790000681105": Company("Grindsted Elnet", ("GEV-NT-01",)),
    "5790001090166": Company("Hammel Elforsyning Net", ("C-Tarif",)),
    "5790001095376": Company("Hjerting Transformatorforening", ("C-Tarif",)),
    "5790000610839": Company("Hurup Elværk Net", ("HEV-NT-01T",)),
    "5790000682102": Company("Ikast El Net", ("IEV-NT-01",)),
    "5790001095239": Company("Kimbrer Elnet", ("C-Tarif",)),
    "5790000704842": Company("Konstant Net, netområde 151", ("C_FBTNTR_B", "C_FBTNTR_R")),
    "5790000683345": Company("Konstant Net, netområde 245", ("C_FBTNTR_B", "C_FBTNTR_R")),
    "5790001090111": Company("L-Net", ("3000",)),
    "5790001103460": Company("Læsø Elnet", ("43100",)),
    "5790001089023": Company("Midtfyns Elforsyning", ("TNT15000",)),
    "5790002502699": Company("N1, netområde 016 (Kongerslev)", ("C-Tarif",)),
    "5790001089030": Company("N1, netområde 131", ("CD", "CD R")),
    "5790000611003": Company("N1, netområde 344", ("T-C-F-F-TD",)),
    "5790000681358": Company("Netselskabet Elværk", ("5NCFF",)),
    "5790000395620": Company("NOE Net", ("30030",)),
    "5790000610877": Company("Nord Energi Net", ("TAC",)),
    "5790000705689": Company("Radius Elnet", ("DT_C_01",)),
    "5790000681327": Company("RAH Net", ("RAH-C",)),
    "5790000836727": Company("Ravdex", ("NT-C",)),
    "5790001095444": Company("Sunds Net", ("SEF-NT-05", "SEF-NT-05R")),
    "5790000706419": Company("Tarm Elværk Net", ("TEV-NT-01T", "TEV-NT-01R")),
    "5790000392261": Company("TREFOR El-net", ("C",)),
    "5790000706686": Company("TREFOR El-net Øst", ("46",)),
    "5790001088217": Company("Veksel", ("NT-01",)),
    "5790000610976": Company("Vores Elnet", ("TNT1009",)),
    "5790001089375": Company("Zeanet", ("43110",)),
}
