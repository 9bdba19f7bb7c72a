"""The arithmetic of the short and medium term PASA (NER 3.7.2, 3.7.3). docs/pasa.md gives the method."""
