from django.urls import path, register_converter

from apps.core.converters import IntervalConverter

register_converter(IntervalConverter, "interval")
urlpatterns = [path("r/<interval:x>", lambda r: None, name="run")]
