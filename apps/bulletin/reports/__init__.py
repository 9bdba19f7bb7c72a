"""NEMWEB's folders and files, and the record of what is due and published (NER 3.13.4, 3.13.8)."""
