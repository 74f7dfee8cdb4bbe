from accounts.registry.opening import AccountTerms
from accounts.requests import services
from accounts.requests.models import AccountRequest
from portal.demo.scenes.admission import with_check_digit
from portal.demo.stage import Scene, Stage


def _request(stage: Stage, member: str, code: str, holder: str = "") -> AccountRequest:
    terms = AccountTerms("derivatives", code, "own")
    if holder:
        number = with_check_digit(f"99940{code[1:]}")
        terms = AccountTerms(
            "derivatives", code, "third_party", holder_id_type="NIT", holder_id=number, holder_name=holder
        )
    services.request_account(stage.person(member, "admin"), stage.member(member), terms)
    return AccountRequest.objects.latest("pk")


def decide_some(stage: Stage) -> None:
    services.approve(stage.staff(), _request(stage, "M001", "P0102"))
    refused = _request(stage, "M001", "T0901", "Inversiones Lulo Verde S.A.S.")
    services.refuse(stage.staff(), refused, "El tercero no ha suscrito el convenio con el miembro.")


def leave_some_waiting(stage: Stage) -> None:
    returned = _request(stage, "M001", "T0902", "Textiles Río Claro")
    services.return_for_changes(stage.staff(), returned, "Escriba la razón social completa, como figura en el RUT.")
    _request(stage, "M002", "T0903", "Agroindustrias del Cacao Fino S.A.")
    _request(stage, "M004", "P0102")


SCENES = [Scene(decide_some, days_ago=(6,)), Scene(leave_some_waiting, days_ago=(0,))]
