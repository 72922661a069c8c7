"""The compiled form of an instance and a roster, and the evaluator that every operator shares."""
