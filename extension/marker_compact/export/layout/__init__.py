"""The picture to lay pieces by. The guide, a booklet's diagrams and the cutting ticket all show this one."""
