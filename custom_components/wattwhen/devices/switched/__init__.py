"""What all on/off devices share: a switch, and the periods in which the plan has it on."""
