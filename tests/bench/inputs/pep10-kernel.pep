; Never halts. Two workers add to one count under a semaphore, while the timer takes turns away from them. The first
; process sleeps until either has done a batch, and prints the count.
         BR      main
count:   .WORD   0
mutex:   .WORD   1
batches: .WORD   0

worker:  LDWX    50,i
again:   @WAIT   mutex,d
         LDWA    count,d
         ADDA    1,i
         STWA    count,d
         @SIGNAL mutex,d
         SUBX    1,i
         BRNE    again
         @SIGNAL batches,d
         BR      worker

main:    @FORK   worker,i
         @FORK   worker,i
show:    @WAIT   batches,d
         @DECO   count,d
         @CHARO  '\n',i
         BR      show
