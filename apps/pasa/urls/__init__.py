from apps.pasa.assessments import urls as assessments
from apps.pasa.urls import reliability

urlpatterns = [*assessments.urlpatterns, *reliability.urlpatterns]
