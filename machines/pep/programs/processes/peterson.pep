; lost-update.pep repaired by Peterson's algorithm, which needs nothing of the system. A process says that it wants to
; enter, gives the other the turn, and spins while the other both wants to enter and has the turn.
         BR      main
count:   .WORD   0           ;global variable #2d
wants:   .BLOCK  2           ;one flag for each process #1d2a
turn:    .WORD   0           ;global variable #2d
finished:.WORD   0           ;semaphore #2d

; X comes from the parent: 0 or 1.
me:      .EQUATE 4           ;local variable #2d
other:   .EQUATE 2           ;local variable #2d
left:    .EQUATE 0           ;local variable #2d
worker:  SUBSP   6,i         ;push #me #other #left
         STWX    me,s
         XORX    1,i
         STWX    other,s
         LDWA    20,i
         STWA    left,s

again:   LDWX    me,s        ;entry section
         LDBA    true,i
         STBA    wants,x
         LDWX    other,s
         STWX    turn,d
spin:    LDBA    wants,x
         BREQ    enter
         CPWX    turn,d
         BREQ    spin

enter:   LDWA    count,d     ;critical section
         ADDA    1,i
         STWA    count,d

         LDWX    me,s        ;exit section
         LDBA    false,i
         STBA    wants,x

         LDWA    left,s
         SUBA    1,i
         STWA    left,s
         BRNE    again
         @SIGNAL finished,d
         ADDSP   6,i         ;pop #left #other #me
         RET

main:    LDWX    0,i
         @FORK   worker,i
         LDWX    1,i
         @FORK   worker,i
         @WAIT   finished,d
         @WAIT   finished,d
         @DECO   count,d
         @CHARO  '\n',i
         RET
