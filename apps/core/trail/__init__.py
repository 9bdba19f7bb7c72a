"""Signatures and seals on the audit trail, so that tampering shows.

Each entry is signed as it is written, which takes no lock. The timetable then seals whatever has been committed: a
seal names its entries, and holds a digest of them and of the seal before. The newest seal, the head, so vouches for
the whole trail, even for the part that an earlier key signed. An entry's signature names the head of its time, so
seals cannot be removed and made afresh while later entries stay.
"""
