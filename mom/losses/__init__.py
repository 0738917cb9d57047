"""Real metal and insulation."""
