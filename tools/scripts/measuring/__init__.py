"""What the measuring scripts share. Only far_microphone needs more than Python itself: numpy."""
