"""What participants tell the medium term PASA of their plant (NER 3.7.2(d))."""
