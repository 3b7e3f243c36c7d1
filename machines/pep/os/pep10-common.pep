; What the Pep/10 system and the kernel share: the console's calls, the vectors and the ports.
; The including file defines boot, and a table `services` with `calls` entries.
true:    .EQUATE 1
false:   .EQUATE 0
         .EXPORT true
         .EXPORT false

DECI:    .EQUATE 0
DECO:    .EQUATE 1
HEXO:    .EQUATE 2
STRO:    .EQUATE 3
SNOP:    .EQUATE 4
         .SCALL  DECI
         .SCALL  DECO
         .SCALL  HEXO
         .SCALL  STRO
         .SCALL  SNOP

; Every system call starts here, with its number in A. So does the timer, whose specifier is 0.
trap:    LDBX    oldIR,s
         BREQ    timeOut
         CPWA    calls,i
         BRC     badCall     ;unsigned, so this also catches a negative number
         LDWX    oldA,s
         ASLX
         BR      services,x
badCall: LDWX    callText,i
         CALL    putText
         LDWA    oldA,s
         CALL    putDec
halt:    STBA    pwrOff,d
resume:  SRET
callText:.ASCII  "\nError: there is no system call \0"

         .INCLUDE "services.pep"

         .ORG    0xFFF7
         .WORD   trap
         .WORD   boot

         .SECTION "ports", "rw"
         .WORD   addr        ;the top of the system's stack; SRET sets it anew
charIn:  .BLOCK  1
charOut: .BLOCK  1
pwrOff:  .BLOCK  1
         .INPUT  charIn
         .OUTPUT charOut
         .OUTPUT pwrOff
         .EXPORT charIn
         .EXPORT charOut
         .EXPORT pwrOff
