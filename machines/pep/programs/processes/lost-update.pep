; Two processes each add 1 to a counter 20 times, and the total falls short of 40: when the timer interrupts one between
; its load and its store, the store wipes out all that the other did meanwhile.
         BR      main
count:   .WORD   0           ;global variable #2d
finished:.WORD   0           ;semaphore #2d

worker:  LDWX    20,i
again:   LDWA    count,d
         ADDA    1,i
         STWA    count,d
         SUBX    1,i
         BRNE    again
         @SIGNAL finished,d
         RET

main:    @FORK   worker,i
         @FORK   worker,i
         @WAIT   finished,d
         @WAIT   finished,d
         @DECO   count,d
         @CHARO  '\n',i
         RET
