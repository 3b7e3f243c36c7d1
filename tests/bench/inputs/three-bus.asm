; For ever: a table of the squares of 16 down to 1, each by repeated addition in a subroutine, and their sum.
        LD      one, R1
        LD      four, R4
round:  LD      count, R2
        SUB     R5, R5, R5
next:   CALL    square
        ST      R3, table(R5)
        LD      table(R5), R7
        ADD     R6, R7, R6
        ADD     R5, R4, R5
        SUB     R2, R1, R2
        BNZ     next
        BR      round

square: PUSH    R4
        MOV     R2, R4
        SUB     R3, R3, R3
again:  ADD     R3, R2, R3
        SUB     R4, R1, R4
        BNZ     again
        POP     R4
        RET

one:    .WORD   1
four:   .WORD   4
count:  .WORD   10
table:  .WORD   0
