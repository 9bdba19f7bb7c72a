from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bulletin.documents import forms, notices, selectors, services
from apps.bulletin.documents.models import Category, Document, DocumentVersion
from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.core.api.parsers import BoundedJSONParser
from apps.core.models import NoticeKind
from apps.core.notices.serializers import NoticeSerializer


class DocumentSummarySerializer(serializers.ModelSerializer[DocumentVersion]):
    id = serializers.IntegerField(source="document_id")
    version = serializers.IntegerField(source="number")
    category = serializers.CharField(help_text=", ".join(Category.values))
    file_name = serializers.CharField(source="attachment.name", allow_null=True)
    file_bytes = serializers.IntegerField(source="attachment.size_bytes", allow_null=True)
    file_sha256 = serializers.CharField(source="attachment.sha256", allow_null=True)
    file_url = serializers.SerializerMethodField()

    class Meta:
        model = DocumentVersion
        fields = [
            *("id", "version", "is_current", "published_at", "title", "category", "clause", "change"),
            *("file_name", "file_bytes", "file_sha256", "file_url"),
        ]

    def get_file_url(self, version: DocumentVersion) -> str | None:
        return reverse("document-file", args=[version.document_id, version.number]) if version.attachment else None


class DocumentSerializer(DocumentSummarySerializer):
    class Meta(DocumentSummarySerializer.Meta):
        fields = [*DocumentSummarySerializer.Meta.fields, "text"]


class NewDocumentSerializer(serializers.Serializer):
    title = serializers.CharField()
    category = serializers.CharField(help_text=", ".join(Category.values))
    clause = serializers.CharField(required=False, allow_blank=True)
    text = serializers.CharField(required=False, allow_blank=True)
    file = serializers.FileField(required=False, help_text=f"Up to {services.LARGEST_FILE_MB} MB, as multipart")
    keep_file = serializers.BooleanField(required=False, help_text="Carry over the file of the version before")
    change = serializers.CharField(required=False, allow_blank=True, help_text="What differs from the version before")


class WrittenNoticeSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text=", ".join(NoticeKind.values))
    title = serializers.CharField()
    body = serializers.CharField()
    region = serializers.CharField(required=False, allow_blank=True)
    link = serializers.CharField(required=False, allow_blank=True, help_text="A page of this site")
    refers_to = serializers.IntegerField(required=False, allow_null=True, min_value=1, max_value=forms.LARGEST_NUMBER)
    cancels = serializers.BooleanField(required=False, help_text="Cancel that notice, rather than update it")


@allow(anyone)
@extend_schema(tags=["documents"])
class Documents(generics.ListAPIView):
    """The current version of each document, newest first, without its text."""

    queryset = selectors.current_versions().defer("text")
    serializer_class = DocumentSummarySerializer
    filterset_class = selectors.DocumentFilters


@allow(anyone)
@extend_schema(tags=["documents"])
class CurrentVersion(generics.RetrieveAPIView):
    """A document's current version."""

    queryset = selectors.current_versions()
    serializer_class = DocumentSerializer

    def get_object(self) -> DocumentVersion:
        return selectors.current_version(self.kwargs["document_id"])


@allow(anyone)
@extend_schema(tags=["documents"])
class Versions(generics.ListAPIView):
    """Every version of a document, newest first."""

    queryset = DocumentVersion.objects.none()
    serializer_class = DocumentSerializer

    def get_queryset(self) -> QuerySet[DocumentVersion]:
        return selectors.versions_of(self.kwargs["document_id"])


@allow(operators)
@extend_schema(tags=["documents"])
class Publication(APIView):
    parser_classes = [BoundedJSONParser, MultiPartParser]

    @extend_schema(request=NewDocumentSerializer, responses={201: DocumentSerializer, 422: ErrorsSerializer})
    def post(self, request: Request, document_id: int | None = None) -> Response:
        """Publishes a document, or the next version of one. It cannot be withdrawn."""
        document = None if document_id is None else get_object_or_404(Document, pk=document_id)
        rates.count(request, "documents", services.PUBLICATIONS_PER_MINUTE)
        draft = forms.draft_from(validated(NewDocumentSerializer, request.data))
        version = services.publish(draft, document=document, at=clock.now(), by=user_of(request))
        return Response(DocumentSerializer(version).data, status=201)


@allow(operators)
@extend_schema(tags=["operations"])
class NoticeWriting(APIView):
    @extend_schema(
        request=WrittenNoticeSerializer, responses={201: NoticeSerializer, 409: ErrorsSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request) -> Response:
        """Issues a notice. It cannot be undone: a later one updates or cancels it."""
        rates.count(request, "notices", notices.NOTICES_PER_MINUTE)
        draft = notices.Draft(**validated(WrittenNoticeSerializer, request.data))
        return Response(NoticeSerializer(notices.write(draft, at=clock.now(), by=user_of(request))).data, status=201)


@allow(operators)
@extend_schema(tags=["operations"])
class NoticePreview(APIView):
    @extend_schema(request=WrittenNoticeSerializer, responses={200: NoticeSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """The notice as it would be issued, with no number. Nothing is stored."""
        draft = notices.Draft(**validated(WrittenNoticeSerializer, request.data))
        return Response(NoticeSerializer(notices.preview(draft, at=clock.now())).data)
