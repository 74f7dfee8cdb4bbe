"""The demo's firms and people. All are invented."""

from typing import NamedTuple

from accounts.members.roles import Role
from core.duties import Duty

PASSWORD = "demo-camara-2026"
ALL = "derivatives fixed_income equities fx"


class Firm(NamedTuple):
    code: str
    name: str
    slug: str
    kind: str
    segments: str
    representative: str
    clearing_members: str = ""


FIRMS = [
    Firm("M001", "Banco Tucán S.A.", "tucan", "general", ALL, "Lucía Arango Mejía"),
    Firm("M002", "Banco Frailejón S.A.", "frailejon", "general", ALL, "Hernán Quintero Ríos"),
    Firm("M003", "Corporación Financiera Manglar S.A.", "manglar", "individual", ALL, "Paola Cifuentes Lara"),
    Firm("M004", "Colibrí Valores S.A.", "colibri", "non_clearing", ALL, "Andrés Pardo Niño", "M001 M002"),
    Firm("M005", "Fiduciaria Yarumo S.A.", "yarumo", "non_clearing", "derivatives fx", "Marcela Duque Toro", "M002"),
    Firm("M006", "Banco Nevado Azul S.A.", "nevado", "individual", "derivatives fx", "Camilo Ospina Vélez"),
    Firm("M007", "Totumo Comisionista S.A.", "totumo", "non_clearing", "derivatives equities", "Inés Roa Gil", "M001"),
    Firm("M008", "Chigüiro Capital S.A.", "chiguiro", "individual", "derivatives", "Julián Forero Peña"),
]

OPERATOR_ROLES = [Role.ALLOCATE, Role.TRANSFER, Role.SEND_GIVE_UP, Role.APPROVE_GIVE_UP]
# Every firm has these posts. The address is <post>@<slug>.example.
POSTS = {
    "admin": [Role.ADMINISTER],
    "operador": OPERATOR_ROLES,
    "operador2": OPERATOR_ROLES,
    "firmante": [Role.SIGN],
    "representante": [Role.REPRESENT],
    "consulta": [Role.READ],
}
GIVEN_NAMES = ["Valentina", "Santiago", "Daniela", "Mateo", "Catalina", "Felipe", "Natalia"]
SURNAMES = ["Rincón", "Salazar", "Cárdenas", "Montoya", "Bernal", "Zuluaga", "Patiño", "Acosta", "Londoño"]

# The address is <post>@camara.example.
STAFF = {
    "operaciones": ("Diana Becerra", Duty.OPERATIONS),
    "operaciones2": ("Óscar Medina", Duty.OPERATIONS),
    "riesgos": ("Tomás Uribe", Duty.RISK),
    "riesgos2": ("Sara Calle", Duty.RISK),
    "cumplimiento": ("Elena Gaitán", Duty.COMPLIANCE),
    "auditoria": ("Ramiro Soto", Duty.AUDITOR),
}

# Every firm has an account for each, outside FX: (account, document type, number, name).
CLIENTS = [
    ("T0101", "NIT", "999200001", "Exportadora Cafetal Alto S.A.S."),
    ("T0201", "NIT", "999200002", "Flores de la Sabana Fría S.A."),
    ("T0301", "NIT", "999200003", "Fondo de Pensiones Arrayán"),
    ("T0401", "CC", "9990000041", "Beatriz Elena Cuartas Molina"),
]

# (code, segment, kind, multiplier, first price, guarantee %)
INSTRUMENTS = [
    ("TRM-CERCANO", "derivatives", "future", 50_000, "4012.50", "6.3"),
    ("TRS-MINI", "derivatives", "future", 5_000, "4048.20", "6.3"),
    ("COLCAP", "derivatives", "future", 25_000, "1684.00", "12.1"),
    ("TES-2033", "fixed_income", "future", 2_500_000, "98.25", "2.4"),
    ("CAFETAL", "equities", "cash", 1, "18500", "15"),
    ("CAFETAL-REPO", "equities", "repo", 1, "18500", "15"),
    ("CAFETAL-TTV", "equities", "loan", 1, "18500", "15"),
    ("USDCOP", "fx", "fx_spot", 1, "3998.40", None),
]

SIGN_INS = [
    "operador@tucan.example",
    "admin@tucan.example",
    "admin2@tucan.example",
    "representante@tucan.example",
    "firmante@tucan.example",
    "operador@colibri.example",
    "operador2@colibri.example",
    "operaciones@camara.example",
    "operaciones2@camara.example",
    "riesgos@camara.example",
    "riesgos2@camara.example",
    "cumplimiento@camara.example",
    "auditoria@camara.example",
]
