"""Common given names and surnames of many countries, to make up phone books from."""

GIVEN = """
Aaron Abigail Adam Adebayo Ahmed Aiko Aisha Alejandro Alice Amara Amelia Amir Ananya Andrew Angela Anita Anton Arjun
Beatriz Benjamin Bianca Bogdan Brandon Brian Camila Carlos Caroline Catherine Charles Chidi Chloe Christopher Claire
Connor Daniel David Deborah Deepak Diego Dmitri Dorothy Edward Elena Elizabeth Emeka Emily Emma Eric Esther Farah Fatima
Felix Fiona Francesca Frank Gabriel George Giovanni Grace Gregory Hannah Harold Hassan Helen Henry Hiroshi Hugo Ibrahim
Ingrid Isabel Ivan Jack Jamal James Jasmine Javier Jennifer Jessica Joanna Jonathan Joseph Julia Karen Katarina Keiko
Kenji Kevin Kwame Lakshmi Lars Laura Leila Leonard Linda Lucas Lucy Magnus Marco Margaret Maria Martin Matthew Mei
Michael Miguel Miriam Mohammed Monica Nadia Naomi Natalie Nathan Nicholas Nikhil Nina Oliver Olivia Omar Oscar Pablo
Patricia Patrick Paul Peter Philip Priya Rachel Rahul Ravi Rebecca Richard Robert Rosa Ruth Samira Samuel Sanjay Sarah
Sergei Simon Sofia Stephanie Sunita Susan Takeshi Tamara Tariq Teresa Thandiwe Thomas Timothy Valentina Vanessa Victor
Vikram Walter William Xavier Yasmin Yuki Yusuf Zachary Zainab Zoe
""".split()

FAMILY = """
Abbott Adams Adeyemi Agarwal Ali Allen Alvarez Anderson Baker Banerjee Barnes Becker Bennett Bergstrom Bianchi Brooks
Brown Campbell Carter Castillo Chang Chaudhary Chen Clark Cohen Coleman Collins Cooper Costa Cruz Davis Delgado Desai
Diaz Dlamini Douglas Edwards Eriksson Evans Fernandez Ferrari Fischer Fitzgerald Fleming Flores Foster Fujimoto Garcia
Gibson Gomez Gonzalez Gordon Graham Green Griffin Gupta Haddad Hall Hamilton Hansen Harris Hashimoto Henderson Hernandez
Hoffman Holmes Howard Hughes Hussain Ivanov Iyer Jackson Jenkins Jensen Johnson Jones Kapoor Kaplan Kelly Kennedy Khan
Kim King Kobayashi Kovalenko Kowalski Krishnan Kumar Lambert Larsen Lee Lewis Lindqvist Lopez Malik Marshall Martinez
Mehta Mendoza Mensah Meyer Miller Mitchell Moore Morales Moretti Morgan Morris Mukherjee Murphy Mwangi Nakamura Nelson
Novak Nowak Okafor Okonkwo Olsen Ortiz Osei Palmer Papadopoulos Parker Patel Pereira Perez Peterson Petrov Phillips
Popescu Powell Quinn Rahman Raman Ramirez Reddy Reyes Reynolds Richardson Rivera Roberts Robinson Rodriguez Romano
Rossi Russell Sanchez Sanders Santos Sato Schmidt Schneider Scott Shah Sharma Silva Simmons Singh Smith Sokolov Stewart
Sullivan Suzuki Takahashi Tanaka Taylor Thompson Torres Turner Vargas Vasquez Volkov Wagner Walker Wallace Wang Watanabe
Watson Weber White Williams Wilson Wong Wright Yamamoto Yilmaz Young Zhang Zimmerman
""".split()
