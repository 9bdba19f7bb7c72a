"""How an intervention changes the input to dispatch (NER 3.9.3, 4.8.9)."""
