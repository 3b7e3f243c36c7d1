; A round-robin kernel for Pep/10 with its timer: processes in one shared memory, and semaphores.
;
; Each process has a control block (PCB), and the system's stack lies in the block of the one that runs. A trap
; therefore saves the registers where they belong, and to switch processes is to move SP to another block and SRET.
; The timer waits while the PC is in ROM, so everything here is atomic.

; A PCB starts with the 12 bytes of the saved frame.
next:    .EQUATE 12          ;the next PCB in the same queue, or 0
waitsFor:.EQUATE 14          ;the address of a semaphore
number:  .EQUATE 16
pcbSize: .EQUATE 18
ownStack:.EQUATE 30          ;the system's stack, below the PCB; the process's own is below that
slotSize:.EQUATE 512         ;all three

         .SECTION "ram", "rwz"
         .ORG    0xE900
slots:   .BLOCK  4096        ;eight processes
slotsEnd:.BLOCK  16          ;the stack while booting
addr:    .BLOCK  2
temp:    .BLOCK  2
extra:   .BLOCK  2
started: .BLOCK  2           ;how many processes there have been
; A queue is the address of its first PCB, or 0.
ready:   .BLOCK  2
blocked: .BLOCK  2
unused:  .BLOCK  2

         .SECTION "rom", "rx"
FORK:    .EQUATE 5
WAIT:    .EQUATE 6
SIGNAL:  .EQUATE 7
YIELD:   .EQUATE 8
EXIT:    .EQUATE 9
         .SCALL  FORK
         .SCALL  WAIT
         .SCALL  SIGNAL
         .SCALL  YIELD
         .SCALL  EXIT

calls:   .EQUATE 10
services:.WORD   deci
         .WORD   deco
         .WORD   hexo
         .WORD   stro
         .WORD   nop
         .WORD   fork
         .WORD   wait
         .WORD   signal
         .WORD   timeOut
         .WORD   exit

;******* Queues
; Puts the PCB at A at the end of the queue at X.
append:  STWA    temp,d
walk:    STWX    extra,d
         LDWX    0,x
         BREQ    atEnd
         ADDX    next,i
         BR      walk
atEnd:   STWA    extra,n
         LDWX    temp,d
         LDWA    0,i
         STWA    next,x
         RET

; Takes out the PCB that the word at X points to, and gives it in A. With none there, it sets Z.
unlink:  STWX    extra,d
         LDWA    0,x
         BREQ    unlinked
         LDWX    0,x
         LDWX    next,x
         STWX    extra,n
         CPWA    0,i
unlinked:RET

;******* Processes
boot:    LDWX    slotsEnd,i
         SUBX    pcbSize,i
nextSlot:LDWA    unused,d
         STWA    next,x
         STWX    unused,d
         SUBX    slotSize,i
         CPWX    slots,i
         BRC     nextSlot
         LDWA    0x0000,i    ;the program is process 1
         LDWX    0,i
         CALL    create
         BR      schedule

; Makes a process ready to start at address A, with X as it is and its other registers clear.
create:  SUBSP   4,i
         STWA    0,s
         STWX    2,s
         LDWX    unused,i
         CALL    unlink
         BREQ    tooMany
         STWA    addr,d
         LDWX    addr,d
         SUBA    ownStack,i
         SUBA    4,i         ;a return value, which is ignored, and a return address
         STWA    oldSP,x
         STWA    temp,d
         LDWA    returned,i
         STWA    temp,n
         LDWA    0,s
         STWA    oldPC,x
         LDWA    2,s
         STWA    oldX,x
         LDWA    0,i
         STWA    oldA,x
         STBA    oldNZVC,x
         LDWA    started,d
         ADDA    1,i
         STWA    started,d
         STWA    number,x
         ADDSP   4,i
         LDWA    addr,d
         LDWX    ready,i
         BR      append
tooMany: LDWX    manyText,i
         BR      fatal
manyText:.ASCII  "\nError: there is room for only eight processes.\0"

returned:@EXIT   0,i         ;where a process goes on its last RET

fork:    LDWA    anyMode,i
         CALL    locate
         LDWA    addr,n
         LDWX    oldX,s
         CALL    create
         BR      resume

exit:    LDWX    unused,i
         BR      suspend

timeOut: LDWX    ready,i
suspend: MOVSPA              ;X is the queue that the running process joins
         CALL    append
schedule:LDWX    ready,i
         CALL    unlink
         BREQ    idle
         MOVASP
         SRET

; Nothing is ready. Whoever is still blocked has nobody left to signal.
idle:    LDWX    blocked,d
         BREQ    halt
         LDWX    lockText,i
         CALL    putText
stuck:   LDWX    blocked,i
         CALL    unlink
         BREQ    halt
         STWA    addr,d
         LDWX    procText,i
         CALL    putText
         LDWX    addr,d
         LDWA    number,x
         CALL    putDec
         LDWX    waitText,i
         CALL    putText
         LDWX    addr,d
         LDWX    waitsFor,x
         CALL    putHex
         @CHARO  '\n',i
         BR      stuck
lockText:.ASCII  "Deadlock:\n\0"
procText:.ASCII  "process \0"
waitText:.ASCII  " waits for the semaphore at \0"

;******* Semaphores
; A semaphore is one word of the program. Below zero, it counts the processes that wait for it.
wait:    LDWA    notI,i
         CALL    locate
         LDWA    addr,n
         SUBA    1,i
         STWA    addr,n
         BRGE    resume
         LDWA    addr,d
         STWA    waitsFor,s
         LDWX    blocked,i
         BR      suspend

signal:  LDWA    notI,i
         CALL    locate
         LDWA    addr,n
         ADDA    1,i
         STWA    addr,n
         BRGT    resume
         LDWA    addr,d      ;find the process that has waited longest for it
         LDWX    blocked,i
search:  STWX    temp,d
         LDWX    0,x
         BREQ    resume
         CPWA    waitsFor,x
         BREQ    wake
         ADDX    next,i
         BR      search
wake:    LDWX    temp,d
         CALL    unlink
         LDWX    ready,i
         CALL    append
         BR      resume

         .INCLUDE "pep10-common.pep"
