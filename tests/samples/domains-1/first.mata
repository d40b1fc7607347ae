@NFA-explicit
%Alphabet-enum 0 1
%Reads tracks msd_2
%Domain "{0, 1}\x0a\x0a0 1\x0a0 -> 0\x0a1 -> 0\x0a"
%Initial q0
%Final q0
q0 0 q0
