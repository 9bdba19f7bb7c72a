from django.urls import path

from apps.bulletin.documents import api, views
from apps.bulletin.documents.feeds import DocumentFeed
from apps.core.access import allow, anyone

urlpatterns = [
    path("documents/", views.document_list, name="documents"),
    path("documents/feed/", allow(anyone)(DocumentFeed()), name="document-feed"),
    path("documents/<int:document_id>/", views.document, name="document"),
    path("documents/<int:document_id>/versions/<int:number>/", views.document, name="document-version"),
    path("documents/<int:document_id>/versions/<int:number>/file/", views.download, name="document-file"),
    path("operations/documents/", views.publish, name="publish-document"),
    path("operations/documents/<int:document_id>/", views.publish, name="revise-document"),
    path("operations/notices/", views.write_notice, name="write-notice"),
    path("api/v1/documents/", api.Documents.as_view(), name="api-documents"),
    path("api/v1/documents/<int:document_id>/", api.CurrentVersion.as_view()),
    path("api/v1/documents/<int:document_id>/versions/", api.Versions.as_view()),
    path("api/v1/operations/documents/", api.Publication.as_view()),
    path("api/v1/operations/documents/<int:document_id>/versions/", api.Publication.as_view()),
    path("api/v1/operations/notices/", api.NoticeWriting.as_view()),
    path("api/v1/operations/notices/preview/", api.NoticePreview.as_view()),
]
