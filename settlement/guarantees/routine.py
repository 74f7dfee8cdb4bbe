from accounts.segments.models import Session
from accounts.segments.steps import Moment, Step
from core.actors import Actor
from settlement.guarantees.fx import raising_limits
from settlement.guarantees.requirement import revalue


def revalue_at_the_close(_actor: Actor, session: Session) -> None:
    revalue(session.segment_id)


# Once the session is closed, so that the FX date just settled no longer counts.
STEPS = [Step(Moment.SEALED, revalue_at_the_close, order=90)]
FX_GUARANTEES = [raising_limits]
