from django.db.models import Q, QuerySet

from accounts.users.models import User


def staff_with(duty: str) -> QuerySet[User]:
    staff = User.objects.filter(is_staff=True, is_active=True)
    return staff.filter(Q(groups__name=duty) | Q(is_superuser=True)).distinct().order_by("email")
