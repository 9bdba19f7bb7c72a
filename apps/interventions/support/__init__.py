"""Network support and system restart services, and inter-network tests (NER 3.11, 3.13.13)."""
