; The operating system of Pep/10. It calls the program at address 0, and serves its system calls.
; For a system of your own, copy this file and the two that it includes, and run with --os FILE.

         .SECTION "ram", "rwz"
         .ORG    0xFACA      ;the user's stack grows down from here, and programs rely on that
userTop: .BLOCK  128         ;the system's stack
addr:    .BLOCK  2           ;the address of the call's operand
temp:    .BLOCK  2
extra:   .BLOCK  2

         .SECTION "rom", "rx"
         .ORG    0xFB52
boot:    LDWA    userTop,i
         MOVASP
         SUBSP   2,i         ;for the program's return value
         LDWA    0,i
         STWA    0,s
         LDWX    0,i
         MOVAFLG
         CALL    0x0000
         LDWA    0,s
         BREQ    halt
         LDWX    exitText,i
         CALL    putText
         LDWA    0,s
         CALL    putDec
         BR      halt
exitText:.ASCII  "\nError: the program returned \0"

timeOut: BR      resume      ;this system has one process

; To add a call, give it a number and .SCALL, add it to this table, and count it here.
calls:   .EQUATE 5
services:.WORD   deci
         .WORD   deco
         .WORD   hexo
         .WORD   stro
         .WORD   nop

         .INCLUDE "pep10-common.pep"
