"""What lies round a plan: paper, frame, marginal notes, legend and title block."""
