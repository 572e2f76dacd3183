-- sudo -u postgres psql < postgresql.sql
-- The role has no password: on the same machine, the system account of the same name signs in as it.
CREATE ROLE shuying LOGIN;
CREATE DATABASE shuying OWNER shuying ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0;
-- Compiling a query takes longer than any of Shuying's queries run.
ALTER DATABASE shuying SET jit = off;
ALTER DATABASE shuying SET random_page_cost = 1.1;
