"""What the measuring scripts share. Only far_microphone and signals need more than Python itself: numpy."""
