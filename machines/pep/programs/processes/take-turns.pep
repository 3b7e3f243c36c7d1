; Two processes each print their own letter eight times, and the timer decides how the letters mix.
         LDWX    'b',i       ;the child starts with its parent's X
         @FORK   letters,i
         LDWX    'a',i
letters: LDWA    8,i
again:   STBX    charOut,d
         SUBA    1,i
         BRNE    again
         RET
