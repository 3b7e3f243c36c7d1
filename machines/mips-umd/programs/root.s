	l.s	F0	R0	two	The square root of this, by Heron: x = (x + n / x) / 2
	l.s	F2	R0	two	The first guess
	l.s	F4	R0	half
	addi	R1	R0	#5
again	div.s	F6	F0	F2
	subi	R1	R1	#1	Finishes long before the division
	add.s	F6	F6	F2
	mult.s	F2	F6	F4
	bnez	R1	again
	s.s	F2	R0	root
	halt
two	.df	2.0
half	.df	0.5
root	.df	0
