	l.s	F0	R0	one	For ever: the square roots of 2, 3 and so on by Heron, and their sum
	l.s	F8	R0	one
	l.s	F2	R0	one
	l.s	F4	R0	half
round	add.s	F0	F0	F8
	addi	R1	R0	#4
again	div.s	F6	F0	F2
	subi	R1	R1	#1	The integer work overlaps the division
	lw	R2	R0	root
	add	R3	R3	R2
	add.s	F6	F6	F2
	mult.s	F2	F6	F4
	bnez	R1	again
	s.s	F2	R0	root
	add.s	F10	F10	F2
	j	round
	halt
one	.df	1.0
half	.df	0.5
root	.df	0
