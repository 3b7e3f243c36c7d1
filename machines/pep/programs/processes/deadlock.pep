; Two processes need the same two resources, and ask for them in opposite orders. Each gets its first, and waits for
; ever for the other's. With a slice long enough for one to get both (--set TIME_SLICE=200), the fault stays hidden.
         BR      main
disk:    .WORD   1           ;semaphore #2d
printer: .WORD   1           ;semaphore #2d

main:    @FORK   second,i
         @WAIT   disk,d
         CALL    work
         @WAIT   printer,d
         @STRO   done1,d
         @SIGNAL printer,d
         @SIGNAL disk,d
         RET

second:  @WAIT   printer,d
         CALL    work
         @WAIT   disk,d
         @STRO   done2,d
         @SIGNAL disk,d
         @SIGNAL printer,d
         RET

work:    LDWA    30,i
busy:    SUBA    1,i
         BRNE    busy
         RET

done1:   .ASCII  "process 1 is done\n\0"
done2:   .ASCII  "process 2 is done\n\0"
