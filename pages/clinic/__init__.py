"""The forecast for the patient in the room, and the papers to take away."""
