@NFA-bits
%Alphabet-enum A B
%Variables A B
%Initial q0
%Final q1
q0 \true q1
q1 (!A | B) q1
q1 A & !B q2
q2 \true q2
