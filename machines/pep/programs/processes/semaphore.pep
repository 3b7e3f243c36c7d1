; lost-update.pep repaired by a semaphore. A process that finds it taken does not spin: the kernel sets it aside until
; the other signals.
         BR      main
count:   .WORD   0           ;global variable #2d
mutex:   .WORD   1           ;semaphore #2d
finished:.WORD   0           ;semaphore #2d

worker:  LDWX    20,i
again:   @WAIT   mutex,d
         LDWA    count,d     ;critical section
         ADDA    1,i
         STWA    count,d
         @SIGNAL mutex,d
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
