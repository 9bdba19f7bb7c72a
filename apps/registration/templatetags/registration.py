from datetime import datetime

from django import template

from apps.registration.models import Application

register = template.Library()


@register.filter
def overdue_at(application: Application, at: datetime) -> bool:
    return application.is_overdue(at)
