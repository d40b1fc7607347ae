@NFA-bits
%Initial q0
%Final !q1 & !q2
q0 (a1 & !a2) | (!a1 & a2) q1
q0 a1 & a2 q0
q1 \true q2
q2 !a1 q0
q2 \false q1
